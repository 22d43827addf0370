"""The proficiency rounds that the laboratory runs for others."""
