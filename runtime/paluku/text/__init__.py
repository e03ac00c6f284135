"""From written text to pronounced utterances."""
