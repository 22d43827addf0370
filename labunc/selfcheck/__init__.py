"""Software validation: the worked cases, run on this installation (ISO/IEC 17025 7.11.2)."""
