"""The page of calibrations that are due."""

from django.http import HttpResponse
from django.shortcuts import render

from budgets.register.due import falling_due
from labunc.accounts.roles import Right
from labunc.web.pages import Request, needs


@needs(Right.READ)
def due(request: Request) -> HttpResponse:
    """List the equipment that is overdue, or due within 30 days."""
    return render(request, "register/due.html", {"page": falling_due()})
