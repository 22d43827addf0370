"""A round's figures in words and tables, once for both the pages and the PDFs."""
