"""The MLflow store, the upload of runs to it, and the view on which its UI opens.

It may import `runs` and `console`. MLflow is imported only once `store.open_store` has set its environment.
"""
