using System.Reflection;
using VmSimRepl.Traces;

namespace VmSimRepl.Scripting;

/// <summary>The vmsim assemblies that scripts can use. A cached run reads this, so it must not need Roslyn.</summary>
internal static class ScriptApi
{
    public static Assembly[] Assemblies =>
        [
            typeof(VmSim).Assembly,
            typeof(PageTrace).Assembly,
            typeof(VmSimViews).Assembly,
            typeof(ScriptGlobals).Assembly,
        ];
}
