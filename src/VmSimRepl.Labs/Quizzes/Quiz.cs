namespace VmSimRepl.Labs;

/// <summary>Takes a student through a lab, and has them predict the value of each question.</summary>
/// <param name="lab">The lab, with the student's name in its setup.</param>
/// <param name="session">A session that the lab has started.</param>
/// <param name="ask">Shows a prompt and reads a line; null at the end of input.</param>
/// <param name="handIn">Gets the answers, if they are being recorded.</param>
internal sealed class Quiz(Lab lab, Session session, Func<string, string?> ask, HandInFile? handIn)
{
    private readonly List<LabStep> _questions = lab.Questions;
    private string _answer = "";
    private int _asked,
        _right;
    private decimal _earned,
        _earnedByTasks;

    /// <returns>Done; or the outcome of a step that was stopped, or of a question that could not be judged.</returns>
    public Outcome Run()
    {
        Outcome outcome = Outcome.Done;
        foreach (var (index, step) in LiveReplay.Steps(lab, session, Ask).Index())
        {
            session.Console.FinishLine();
            if (step.Status == StepStatus.OfVariant)
                handIn?.SetOutput(index, step.Output);
            if (step.Step.Kind == StepKind.Question && !step.IsFatal && !Judge(step) && outcome.Succeeded)
                outcome = new Outcome(Ending.Exception);
            if (step is { Status: StepStatus.Matches, Step.Points: { } points })
                _earnedByTasks += points;
            if (step.IsFatal)
            {
                step.Report(lab, Ink.PrintToErrors);
                outcome = step.Result?.Outcome is { WasCutShort: true } stopped ? stopped : new(Ending.Exception);
            }
        }
        handIn?.Carry(session.Journal);
        Ink.Print(["", .. Score()]);
        return outcome;
    }

    private bool Ask(LabStep step)
    {
        if (step.Kind != StepKind.Question)
            return true;
        if (ask($"answer {_asked + 1} of {_questions.Count}> ") is not { } line || ColonCommand.Is(line, "quit"))
            return false;

        // The answer is saved before the right value is shown.
        _answer = line.Trim();
        handIn?.SetAnswer(_asked, _answer);
        _asked++;
        return true;
    }

    /// <returns>False if the question has no value to judge by.</returns>
    private bool Judge(ReplayedStep step)
    {
        if (step.Trouble is { } flaw)
        {
            Ink.Print(step.Output);
            Ink.PrintError($"{lab.Locate(step.Step)}: this question {flaw}, so no answer is right or wrong.");
            return false;
        }

        if (Tell(step, _answer))
            (_right, _earned) = (_right + 1, _earned + step.Step.Points ?? 0);
        return true;
    }

    /// <summary>Says whether an answer is right, and shows the question's value and what it printed.</summary>
    public static bool Tell(ReplayedStep step, string answer)
    {
        string value = step.Result?.Value ?? "";
        bool right = Answers.IsRight(answer, value);
        string working = step.Output.EndsWith(value, StringComparison.Ordinal)
            ? step.Output[..^value.Length]
            : step.Output;
        Ink.Print(right ? $"{Ink.Good("Right")}: {value}" : $"{Ink.Bad("Wrong")}. It is {value}");
        if (working.TrimEnd() is [_, ..] shown)
            Ink.Print(shown);
        return right;
    }

    private IEnumerable<string> Score()
    {
        decimal forQuestions = _questions.Sum(question => question.Points ?? 0),
            forTasks = lab.Steps.Sum(step => step.Points ?? 0) - forQuestions;
        yield return $"{Ink.Strong("Score")}: {Spell.Points(_earned)} of {Spell.Points(forQuestions)}, "
            + $"with {_right} of {Spell.Count(_questions.Count, "question")} right"
            + (_asked < _questions.Count ? $" and {_questions.Count - _asked} not reached." : ".");
        if (forTasks > 0)
            yield return $"Tasks: {Spell.Points(_earnedByTasks)} of {Spell.Points(forTasks)}."
                + (_earnedByTasks < forTasks ? " Write them in the file, and test them with vmsim replay." : "");
    }
}
