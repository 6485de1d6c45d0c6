// These tests share the console.
[assembly: CollectionBehavior(DisableTestParallelization = true)]
