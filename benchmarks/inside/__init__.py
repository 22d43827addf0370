"""What needs Django itself, run in a process that has the settings of one installation."""
