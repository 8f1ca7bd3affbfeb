from hypothesis import Phase, settings

# No shrinking: an example is a whole run, so a failure would take many minutes to report.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, phases=[Phase.explicit, Phase.generate]
)
settings.load_profile("seeded")
