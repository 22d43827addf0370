"""What every editable record has in common: versions, audited saving, pages and API."""
