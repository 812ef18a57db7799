pytest_plugins = ["theorems.plugin"]
