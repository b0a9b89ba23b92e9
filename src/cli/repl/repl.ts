export async function replCommand(): Promise<number> { return 1; }
