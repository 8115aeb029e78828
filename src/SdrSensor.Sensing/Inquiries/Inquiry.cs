using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace SdrSensor.Sensing.Inquiries;

/// <summary>
/// A procedure that waits for looks, or one such wait. Unlike a task it has no scheduler: it goes on in the call that hands
/// it its look, so it needs no thread and no lock. One that is never given its look is simply collected.
/// </summary>
[AsyncMethodBuilder(typeof(InquiryBuilder<>))]
internal sealed class Inquiry<T> : INotifyCompletion
{
    private Action? _next;
    private T _result = default!;

    public bool IsCompleted { get; private set; }

    public Inquiry<T> GetAwaiter() => this;

    public T GetResult() => _result;

    public void OnCompleted(Action continuation) => _next = continuation;

    public void Complete(T result)
    {
        (_result, IsCompleted) = (result, true);
        _next?.Invoke();
    }
}

/// <summary>What the compiler needs to build an <c>async</c> method that returns an <see cref="Inquiry{T}"/>.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Performance", "CA1822", Justification = "The compiler calls these on an instance.")]
internal sealed class InquiryBuilder<T>
{
    private IAsyncStateMachine? _procedure;

    public Inquiry<T> Task { get; } = new();

    public static InquiryBuilder<T> Create() => new();

    /// <summary>The procedure is boxed before its first step, so that every later step finds its local variables.</summary>
    public void Start<TProcedure>(ref TProcedure procedure)
        where TProcedure : IAsyncStateMachine => (_procedure = procedure).MoveNext();

    public void SetStateMachine(IAsyncStateMachine procedure) => _procedure = procedure;

    public void SetResult(T result) => Task.Complete(result);

    public void SetException(Exception exception) => ExceptionDispatchInfo.Throw(exception);

    public void AwaitOnCompleted<TAwaiter, TProcedure>(ref TAwaiter awaiter, ref TProcedure procedure)
        where TAwaiter : INotifyCompletion => awaiter.OnCompleted(_procedure!.MoveNext);

    public void AwaitUnsafeOnCompleted<TAwaiter, TProcedure>(ref TAwaiter awaiter, ref TProcedure procedure)
        where TAwaiter : INotifyCompletion => AwaitOnCompleted(ref awaiter, ref procedure);
}
