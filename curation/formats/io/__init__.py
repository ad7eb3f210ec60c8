"""Bytes in and out: streams, archives, decoding, downloads, limits and atomic writes. It knows no format."""
