"""Bytes: streams, archives, decoding, downloads, limits and atomic writes."""
