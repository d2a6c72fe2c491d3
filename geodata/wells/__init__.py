"""A well's files: logs, checkshots and deviation surveys."""
