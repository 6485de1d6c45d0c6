using System.Reflection;
using VmSimRepl.Traces;

namespace VmSimRepl.Scripting;

/// <summary>The assemblies of ours that scripts are compiled against.</summary>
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
