namespace VmSimRepl.Core;

/// <summary>Small numbers, such as frames, in order from oldest to newest, with every change in O(1).</summary>
internal sealed class AgeOrder
{
    // A ring of links in which item i is node i + 1 and node 0 joins the two ends. An absent item links to itself.
    private Link[] _links = [default];

    public int Oldest => _links[0].Newer - 1;

    public int Newest => _links[0].Older - 1;

    /// <summary>Moves an item to the new end, adding it if it is absent.</summary>
    public void MakeNewest(int item)
    {
        int node = item + 1;
        if (node >= _links.Length)
            Grow(node);
        Link[] links = _links;
        Unlink(links, node);
        int newest = links[0].Older;
        links[node] = new Link { Older = newest, Newer = 0 };
        links[newest].Newer = links[0].Older = node;
    }

    public void Remove(int item)
    {
        Unlink(_links, item + 1);
        _links[item + 1] = Alone(item + 1);
    }

    public IEnumerable<int> OldestFirst()
    {
        for (int node = _links[0].Newer; node != 0; node = _links[node].Newer)
            yield return node - 1;
    }

    private static Link Alone(int node) => new() { Older = node, Newer = node };

    private static void Unlink(Link[] links, int node)
    {
        Link link = links[node];
        links[link.Older].Newer = link.Newer;
        links[link.Newer].Older = link.Older;
    }

    private void Grow(int node)
    {
        int before = _links.Length;
        Array.Resize(ref _links, 2 * node);
        for (int added = before; added < _links.Length; added++)
            _links[added] = Alone(added);
    }

    private struct Link
    {
        public int Older;
        public int Newer;
    }
}
