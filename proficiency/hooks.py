"""What the app's parts add to other pages. Django finds the hooks of `outside`, which is an app too."""

from importlib import import_module

import_module("proficiency.rounds.hooks")
