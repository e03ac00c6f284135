"""What Telugu and Hindi share: phones, the letters of their scripts, and how text is read."""
