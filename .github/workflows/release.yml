# From a tag such as v0.1.0: the Windows zip and both Debian packages, with checksums, as a draft release.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    name: make ${{ matrix.make }}
    runs-on: ubuntu-24.04
    # Debian 12, whose glibc is the oldest that the packages then ask for.
    container: rust:1.95-bookworm
    strategy:
      matrix:
        make: [windows, deb, deb ARCH=arm64]
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - name: Check that the tag is the version
        run: grep --line-regexp --fixed-strings "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
      - run: make ${{ matrix.make }}
      - uses: actions/upload-artifact@v4
        with:
          name: package-${{ strategy.job-index }}
          path: target/intentd_*
          if-no-files-found: error

  publish:
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: sha256sum intentd_* >SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes intentd_* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
