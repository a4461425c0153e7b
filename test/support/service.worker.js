// It does nothing: a test needs only a real ServiceWorker object.
