/** Runs the GitHub App: the HTTP server and a worker. Resolves once it has drained after a signal. */
export declare function serve(): Promise<void>;

/** Runs a worker alone, on the queue at `REDIS_URL`. Resolves once it has drained after a signal. */
export declare function work(): Promise<void>;

/** Reviews `OWNER/REPO#N` with `GITHUB_TOKEN`, prints the outcome and returns the exit status. */
export declare function reviewCommand(reference: string, options: { readonly post?: boolean }): Promise<number>;
