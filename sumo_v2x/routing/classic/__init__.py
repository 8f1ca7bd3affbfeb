"""The routers that the field compares with. They use only what a user's router can."""
