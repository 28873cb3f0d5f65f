"""Runs a student's cells where they can do no harm, and brings back plain data.

Outside: `host` starts a server and `session` drives and watches one notebook.
Inside: `server` loads the libraries once and forks for each notebook. The fork applies `guards`,
then runs `shell`.
"""
