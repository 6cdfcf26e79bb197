// As much of Unity as the sample and the menu use, so that they compile and run without it.
using System;

namespace UnityEngine
{
    public class MonoBehaviour
    {
    }

    public static class Input
    {
        public static bool GetMouseButtonDown(int button) => false;
    }

    public static class Debug
    {
        public static string Last { get; set; }

        public static void Log(object message) => Last = "Log: " + message;

        public static void LogError(object message) => Last = "Error: " + message;

        public static void LogException(Exception exception) => LogError(exception);
    }
}

namespace UnityEditor
{
    [AttributeUsage(AttributeTargets.Method)]
    public sealed class MenuItem : Attribute
    {
        public MenuItem(string itemName)
        {
        }
    }

    public static class EditorUtility
    {
        public static string Chosen { get; set; }

        public static string OpenFilePanel(string title, string directory, string extension) => Chosen;
    }

    public static class EditorGUIUtility
    {
        public static string systemCopyBuffer { get; set; }
    }
}
