"""Print the communities of Zachary's karate club."""

import igraph

import walklike_plugins  # noqa: F401

clustering = igraph.Graph.Famous("Zachary").community_walk_likelihood(seed=1)
print(clustering)
print(f"modularity {clustering.modularity:.4f}")
