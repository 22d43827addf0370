from argparse import Namespace

from labunc.cli.installation import start_django


def run(options: Namespace) -> None:
    start_django()
    from labunc.backup.saving import save

    manifest = save(options.file)
    print(f"Saved {manifest.rows:,} rows in {options.file} ({options.file.stat().st_size / 1e6:.2f} MB).")
