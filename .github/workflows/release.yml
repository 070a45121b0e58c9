# Builds the wheels, the NVDA add-on and the self-contained folders, and attaches them to a draft release.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheels:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-24.04, ubuntu-24.04-arm, macos-14, windows-2022]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v4
      - run: pipx run cibuildwheel --output-dir dist
        env:
          # Microsoft's own compiler gives only the network's products a vector path; see src/cpp/simd/dispatch.h.
          CIBW_ENVIRONMENT_WINDOWS: CMAKE_ARGS="-T ClangCL"
      - uses: actions/upload-artifact@v4
        with:
          name: wheels-${{ matrix.system }}
          path: dist/*

  folders:
    runs-on: ubuntu-24.04
    container: debian:12 # its C library is the oldest that the Linux folders then need
    steps:
      - run: |
          apt-get update
          apt-get install --yes --no-install-recommends ca-certificates git cmake ninja-build zip python3-pip \
            g++ g++-aarch64-linux-gnu g++-mingw-w64-x86-64-posix g++-mingw-w64-i686-posix
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: scripts/build_windows.sh dist
      - run: scripts/build_linux.sh dist
      - uses: actions/upload-artifact@v4
        with:
          name: folders
          path: dist/*

  release:
    if: github.ref_type == 'tag'
    needs: [wheels, folders]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --verify-tag --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
