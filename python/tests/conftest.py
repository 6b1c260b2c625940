from importlib.util import find_spec

from hypothesis import HealthCheck, settings

# PyTorch is too large to ask of everyone. CI names the file, and so cannot miss it.
collect_ignore = [] if find_spec("torch") else ["test_torch.py"]
collect_ignore.append("test_clusters.py")  # runs only when it is named

settings.register_profile("seeded", derandomize=True, database=None, deadline=None,
                          max_examples=200, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")
