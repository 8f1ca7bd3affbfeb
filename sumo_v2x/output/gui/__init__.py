"""The view in sumo-gui. It observes the controller, and changes neither it nor any vehicle."""
