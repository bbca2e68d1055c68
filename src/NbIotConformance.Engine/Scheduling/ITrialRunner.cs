using System.Runtime.ExceptionServices;
using NbIotConformance.Engine.Connections;

namespace NbIotConformance.Engine.Scheduling;

/// <summary>Runs the trials of a search or of a gate.</summary>
public interface ITrialRunner
{
    int Jobs { get; }

    /// <summary>Runs some or all of what is left of the orders.</summary>
    /// <exception cref="OperationCanceledException">The run was interrupted.</exception>
    void Run(IReadOnlyList<TrialOrder> orders);

    /// <exception cref="SearchFaultException">The receiver broke or declined.</exception>
    sealed void RunToEnd(IReadOnlyList<TrialOrder> orders)
    {
        while (orders.Any(order => order.Left > 0) && orders.All(order => order.Fault is null))
        {
            Run(orders);
        }

        if (orders.Where(order => order.Fault is not null).MinBy(order => order.Fault!.Rank) is { Fault.Error: var error } faulted)
        {
            ExceptionDispatchInfo.Throw(error is ReceiverException or DeclinedException ? new SearchFaultException(faulted) : error);
        }
    }
}

/// <summary>The receiver broke or declined in a trial of a search or of a gate. The order says in which.</summary>
public sealed class SearchFaultException(TrialOrder order) : Exception(order.Fault!.Error.Message, order.Fault.Error)
{
    public TrialOrder Order => order;
}
