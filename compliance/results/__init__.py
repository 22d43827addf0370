"""Results: posted, given their uncertainty, judged, and never changed."""
