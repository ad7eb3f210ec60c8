"""Every file format, both ways. Nothing outside this package touches a file's bytes."""
