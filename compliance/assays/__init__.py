"""The sequential assay as a worksheet."""
