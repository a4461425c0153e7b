/** The live status of a permission, or nothing where the browser cannot be asked about it. */
export async function statusOf(name: string): Promise<PermissionStatus | undefined> {
  try {
    return await navigator.permissions.query({ name: name as PermissionName });
  } catch {
    return undefined;
  }
}

export async function stateOf(name: string): Promise<PermissionState | undefined> {
  return (await statusOf(name))?.state;
}
