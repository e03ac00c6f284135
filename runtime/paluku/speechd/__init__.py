"""An output module for Speech Dispatcher, and its installer."""
