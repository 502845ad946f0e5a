from arena import hookimpl


@hookimpl
def arena_classifiers():
    return {"forest": "sklearn.ensemble:RandomForestClassifier"}
