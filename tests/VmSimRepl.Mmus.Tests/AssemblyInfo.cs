// These tests share the console and the one `sim`.
[assembly: CollectionBehavior(DisableTestParallelization = true)]
