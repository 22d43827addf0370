"""The id of a record in a route."""

ID = "[0-9]{1,18}"  # any longer could overflow the database's integers
