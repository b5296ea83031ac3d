"""The analyses that come with maint. Each is found through its entry point, as a site's plugin is."""
