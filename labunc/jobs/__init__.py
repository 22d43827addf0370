"""Long work, off the request path. A job is a database row; the broker only says “look”."""
