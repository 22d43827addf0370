"""Every change to a round. Its review is in proficiency/rounds/workflow.py."""
