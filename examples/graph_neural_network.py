"""Give a PyTorch Geometric model the orbits of each node and edge, and classify ENZYMES.

It needs ``pip install torch torch_geometric``. NX_MOTIFS_DATA names the folder that holds enzymes/.
"""

import os
from pathlib import Path

import torch
from torch_geometric.data import InMemoryDataset
from torch_geometric.io import read_tu_data
from torch_geometric.loader import DataLoader
from torch_geometric.nn import MLP, GINEConv, global_mean_pool

import nx_motifs

WIDTH = 64


class Model(torch.nn.Module):
    def __init__(self, node_columns, edge_columns):
        super().__init__()
        self.start = torch.nn.Linear(node_columns, WIDTH)
        self.layers = torch.nn.ModuleList(
            GINEConv(MLP([WIDTH] * 3), edge_dim=edge_columns) for _ in range(2)
        )
        self.end = MLP([WIDTH, WIDTH, 6])

    def forward(self, batch):
        x = self.start(batch.x)
        for layer in self.layers:
            x = x + layer(x, batch.edge_index, batch.edge_attr).relu()
        return self.end(global_mean_pool(x, batch.batch))


def accuracy(training, test):
    model = Model(training[0].num_node_features, training[0].num_edge_features)
    optimizer = torch.optim.Adam(model.parameters(), 0.003)
    for _ in range(60):
        for batch in DataLoader(training, 32, shuffle=True):
            optimizer.zero_grad()
            torch.nn.functional.cross_entropy(model(batch), batch.y).backward()
            optimizer.step()
    (batch,) = DataLoader(test, len(test))
    return (model.eval()(batch).argmax(dim=1) == batch.y).float().mean()


torch.manual_seed(1)
enzymes = InMemoryDataset()
folder = Path(os.environ.get("NX_MOTIFS_DATA", "../shared/data"), "enzymes")
enzymes.data, enzymes.slices, _ = read_tu_data(str(folder), "ENZYMES")
graphs = list(enzymes.shuffle())

for G in graphs:
    G.edge_attr = torch.ones(G.num_edges, 1)
print(f"node labels alone: accuracy {accuracy(graphs[:480], graphs[480:]):.2f}")

by_node = nx_motifs.OrbitFeatures(k=(2, 3, 4)).fit_transform(graphs)
by_edge = nx_motifs.OrbitFeatures(k=(3, 4), by="edge").fit_transform(graphs)
for G, nodes, edges in zip(graphs, by_node, by_edge, strict=True):
    G.x = torch.cat([G.x, torch.from_numpy(nodes).log1p()], dim=1)
    G.edge_attr = torch.from_numpy(edges).log1p()  # Its rows follow the columns of edge_index.
print(f"with orbits: accuracy {accuracy(graphs[:480], graphs[480:]):.2f}")
