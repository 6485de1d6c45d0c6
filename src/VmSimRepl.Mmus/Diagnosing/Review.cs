namespace VmSimRepl.Mmus;

/// <summary>A failed translation, followed to its first wrong move.</summary>
/// <param name="Attempt">What the user's MMU did.</param>
/// <param name="FirstWrong">The index of the first wrong move; the number of moves if none was wrong.</param>
/// <param name="Correct">The user's moves up to there, and then what a correct MMU would go on to do.</param>
/// <param name="Progress">How far the MMU had got before its first wrong move.</param>
internal sealed record Review(Attempt Attempt, int FirstWrong, IReadOnlyList<Move> Correct, Progress Progress)
{
    private const int MovesAfterFirstWrong = 5;

    public Move? WrongMove => FirstWrong < Attempt.Moves.Count ? Attempt.Moves[FirstWrong] : null;

    public IEnumerable<Move> Shown => Attempt.Moves.Take(FirstWrong + 1 + MovesAfterFirstWrong);

    public static Review Of(Attempt attempt)
    {
        attempt.FinishWalk();
        var progress = new Progress(attempt);
        int right = attempt.Moves.TakeWhile(progress.Accept).Count();
        return new Review(attempt, right, [.. attempt.Moves[..right], .. progress.Remaining()], progress);
    }
}

/// <summary>Follows an MMU's correct moves. The MMU may read the entries in any order, and repeatedly.</summary>
internal sealed class Progress(Attempt attempt)
{
    private const int MostRepeats = 6;

    private int _readsSinceFault;

    public bool Faulted { get; private set; }

    public bool Returned { get; private set; }

    /// <summary>The UPT entry as the MMU last read it.</summary>
    public uint? Upper { get; private set; }

    /// <summary>The LPT entry as the MMU last read it.</summary>
    public uint? Lower { get; private set; }

    public bool IsMapped => attempt.WasMapped || Faulted;

    /// <summary>Whether the MMU has read the LPT entry as it now stands.</summary>
    public bool HasLowerEntry => Lower == Now.LowerEntry;

    /// <summary>Whether the MMU is in a loop of reads, from which it never returns.</summary>
    public bool Repeats => _readsSinceFault > MostRepeats && attempt.Moves is not [.., { Kind: not MoveKind.Read }];

    /// <summary>The tables as they stand at this point.</summary>
    public Walk Now => Faulted ? attempt.After : attempt.Before;

    /// <summary>Records a move and returns true if a correct MMU could make it here.</summary>
    public bool Accept(Move move)
    {
        if (move.Kind == MoveKind.Return)
            return Returned = IsMapped && move.Address == attempt.After.RealAddress && attempt.DueEntry is null;
        if (move.Kind == MoveKind.SetBits)
            return attempt.DueEntry is null || move != attempt.Moves.FindLast(other => other.Kind == MoveKind.SetBits);
        if (move.Kind == MoveKind.Fault && !IsMapped && attempt.IsInPage(move.Address))
        {
            (Faulted, _readsSinceFault) = (true, 0);
            return true;
        }
        // Reading more than an entry is fine too, unless the MMU's variable was too small and it crashed right there.
        bool overran = move.Size > AddressBits.EntrySize && attempt.Moves is [.., var last] && last == move;
        if (move.Kind != MoveKind.Read || IsPartOfAnEntry(move) || overran)
            return false;

        // Reading the same entries over and over is a loop that gets nowhere; a byte at a time is merely unusual.
        if (move.Size >= AddressBits.EntrySize)
            _readsSinceFault++;
        if (Repeats)
            return false;
        if (Covers(move, Now.UpperEntryAddress))
            Upper = Now.UpperEntry;
        else if (Now.ReachedLowerTable && Covers(move, Now.LowerEntryAddress))
            Lower = Now.LowerEntry;
        // Following a UPT entry of 0 is harmless, provided that the MMU faults whatever it reads there.
        else
            return FollowsZero(move) && attempt.Moves.Exists(other => other.Kind == MoveKind.Fault);
        return true;
    }

    /// <summary>Whether a read treats real page 0 as the LPT, because the UPT entry is 0.</summary>
    public bool FollowsZero(Move read) =>
        Upper == 0 && !Faulted && read.Address == Now.LowerIndex * AddressBits.EntrySize;

    /// <summary>The moves that a correct MMU would make from here.</summary>
    public IEnumerable<Move> Remaining()
    {
        Walk before = attempt.Before,
            after = attempt.After;
        if (Returned)
            yield break;
        if (!IsMapped)
        {
            if (Upper is null)
                yield return new(MoveKind.Read, before.UpperEntryAddress, before.UpperEntry);
            if (Lower is null && before.ReachedLowerTable)
                yield return new(MoveKind.Read, before.LowerEntryAddress, before.LowerEntry);
            yield return new(MoveKind.Fault, attempt.Address);
        }
        if (Upper != after.UpperEntry)
            yield return new(MoveKind.Read, after.UpperEntryAddress, after.UpperEntry);
        if (Lower != after.LowerEntry)
            yield return new(MoveKind.Read, after.LowerEntryAddress, after.LowerEntry);
        if (attempt.DueEntry is { } due)
            yield return new(MoveKind.SetBits, after.LowerEntryAddress, due);
        yield return new(MoveKind.Return, after.RealAddress);
    }

    // Reading an entry in pieces is fine, provided that the pieces add up to the whole entry.
    private bool IsPartOfAnEntry(Move read) =>
        read.Size < AddressBits.EntrySize
        && attempt
            .Moves.Where(other => other.Kind == MoveKind.Read && other.Address / 4 == read.Address / 4)
            .DistinctBy(other => other.Address)
            .Sum(other => other.Size) < AddressBits.EntrySize;

    private static bool Covers(Move read, uint entry) =>
        read.Size >= AddressBits.EntrySize
            ? read.Address <= entry && entry + (long)AddressBits.EntrySize <= read.Address + (long)read.Size
            : entry <= read.Address && read.Address + (long)read.Size <= entry + (long)AddressBits.EntrySize;
}
