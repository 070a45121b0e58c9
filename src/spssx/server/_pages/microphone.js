// The microphone's own samples: no echo cancelling, noise suppression, gain control or codec.

const RAW = { echoCancellation: false, noiseSuppression: false, autoGainControl: false, voiceIsolation: false };

export class Microphone {
  #blocks = null; // of the take being made; each has an array for every channel
  #peak = 0;

  static async open() {
    const made = new Microphone();
    const stream = await navigator.mediaDevices.getUserMedia({ audio: RAW });
    [made.track] = stream.getAudioTracks();
    // At any other rate than the device's, the browser would resample.
    made.context = new AudioContext({ sampleRate: made.track.getSettings().sampleRate });
    await made.context.audioWorklet.addModule("capture.js");
    made.node = new AudioWorkletNode(made.context, "capture", { numberOfOutputs: 0 });
    made.source = made.context.createMediaStreamSource(stream);
    made.source.connect(made.node);
    await new Promise((flowing) => {
      made.node.port.onmessage = ({ data }) => flowing(made.#hear(data));
    });
    return made;
  }

  get rate() {
    return this.context.sampleRate;
  }

  get recording() {
    return this.#blocks !== null;
  }

  get seconds() {
    return this.#blocks?.length ? (this.#blocks.length * this.#blocks[0][0].length) / this.rate : 0;
  }

  // The peak since it was last asked for, in dB.
  level() {
    const peak = this.#peak;
    this.#peak = 0;
    return 20 * Math.log10(peak + 1e-6);
  }

  start() {
    this.#blocks = [];
  }

  // Gives the loudest channel, since a stereo interface often has a microphone on only one.
  stop() {
    const blocks = this.#blocks;
    this.#blocks = null;
    const channels = (blocks[0] ?? [[]]).map((first, channel) => {
      const whole = new Float32Array(blocks.length * first.length);
      blocks.forEach((block, index) => whole.set(block[channel] ?? block[0], index * first.length));
      return whole;
    });
    const energy = (samples) => samples.reduce((sum, sample) => sum + sample * sample, 0);
    return channels.reduce((best, other) => (energy(other) > energy(best) ? other : best));
  }

  #hear(channels) {
    this.#blocks?.push(channels);
    for (const samples of channels) for (const each of samples) this.#peak = Math.max(this.#peak, Math.abs(each));
  }
}
