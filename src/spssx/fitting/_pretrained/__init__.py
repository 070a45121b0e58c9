"""The model `network`: a base that was pretrained on many speakers, and its fine-tuning on one."""
