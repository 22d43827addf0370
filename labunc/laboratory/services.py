from django.db import transaction

from labunc.accounts.models import Account
from labunc.accounts.roles import Right, require
from labunc.laboratory.logos import read_logo
from labunc.laboratory.models import Laboratory, Logo
from labunc.records.services import store


def save_laboratory(actor: Account, laboratory: Laboratory, logo: bytes | None = None, reason: str = "") -> Laboratory:
    """`logo` is the content of a file that replaces the present one."""
    require(actor, Right.ADMINISTER)
    new = None if logo is None else read_logo(logo)
    with transaction.atomic():
        if new:
            known = Logo.objects.filter(description=new.description).first()
            laboratory.logo = known or Logo.objects.create(png=new.png, description=new.description)
        return store(actor, laboratory, reason)
