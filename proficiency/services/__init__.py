"""Every change to a round. Its review is in proficiency/workflow.py."""
