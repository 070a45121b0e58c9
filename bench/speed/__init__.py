"""Each module times one piece of work beside its fastest peer."""
