"""The pictures of this app. Import them where they are used: matplotlib is slow to load."""
