"""What every request passes through: size and rate limits, the client's address, outages, health and logs."""
