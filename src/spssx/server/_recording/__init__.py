"""Recording a corpus in the browser, and training a voice on it."""
