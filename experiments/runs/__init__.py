"""What a run leaves behind: its result, its manifest and its folder."""
