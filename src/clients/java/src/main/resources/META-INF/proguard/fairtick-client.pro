# The client makes messages by reflection, and finds each one's schema by the name of its class.
-keepnames class * extends com.google.flatbuffers.Table
-keepclassmembers class * extends com.google.flatbuffers.Table {
    public <init>();
    public void __init(int, java.nio.ByteBuffer);
    public short opcode();
}
-keep,allowshrinking class com.google.flatbuffers.Table
-dontwarn org.jspecify.annotations.**
