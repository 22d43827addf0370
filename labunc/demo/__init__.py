"""The example laboratory, and what `labunc demo` needs to serve it apart from real records."""
