"""From settings to a deployment, and from that to a stepping run."""
