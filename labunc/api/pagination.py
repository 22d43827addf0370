"""Pagination of the API's lists."""

from rest_framework.pagination import PageNumberPagination


class Pagination(PageNumberPagination):
    """Numbered pages, whose size the client may choose."""

    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 1000
