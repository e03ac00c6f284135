"""The network servers of `paluku serve` (docs/servers.md). Each runs on one event loop."""
