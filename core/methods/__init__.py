"""For each job that has several methods: their table, the settings that list them, and Auto."""
