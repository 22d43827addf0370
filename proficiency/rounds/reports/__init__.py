"""What leaves the laboratory: the full PDF, the workbook, and each participant's own PDF."""
