namespace Twin.Server.Security;

/// <summary>What a caller may do. Each includes those before it.</summary>
internal enum Role
{
    None,
    Reader,
    Controller,
}
