/** The browser's side of the JSON API. */
import {
  keepPreviousData,
  QueryClient,
  useMutation,
  useQuery,
  type UseMutationResult,
  type UseQueryResult,
} from '@tanstack/react-query';
import type { ProblemDetails } from '../http/problem.js';
import type { NodeView } from '../http/api/session.js';

export const API = '/api/v1';
const LIVE_EVERY_MS = 1500;
const BRIEF_MS = 10_000;

export class ApiError extends Error {
  constructor(readonly problem: Omit<ProblemDetails, 'type' | 'title'>) {
    super(problem.detail);
  }
}

export const queryClient = new QueryClient({
  // The node may be reachable when the browser believes itself offline.
  defaultOptions: { queries: { retry: false, networkMode: 'always' }, mutations: { networkMode: 'always' } },
});

export const NODE_KEY = ['/node'];

export type Parameters = Record<string, string | string[] | number | boolean | undefined>;

export function withQuery(path: string, parameters: Parameters): string {
  const pairs = Object.entries(parameters).flatMap(([name, value]) =>
    [value ?? []]
      .flat()
      .filter((item) => item !== '' && item !== false)
      .map((item) => [name, String(item)]),
  );
  return pairs.length > 0 ? `${path}?${new URLSearchParams(pairs).toString()}` : path;
}

export const unreachable = (): ApiError =>
  new ApiError({
    status: 0,
    code: 'UNREACHABLE',
    detail:
      'Der Knoten ist nicht erreichbar. Ihre Eingaben bleiben erhalten; bitte versuchen Sie es noch einmal.',
  });

/** The answer, if it is a success. */
export async function send(
  method: string,
  path: string,
  body?: BodyInit,
  more: Record<string, string> = {},
): Promise<Response> {
  const csrfToken = queryClient.getQueryData<NodeView>(NODE_KEY)?.session?.csrfToken ?? '';
  const headers = { 'X-CSRF-Token': csrfToken, ...more };
  const response = await fetch(API + path, { method, headers, body }).catch(() => undefined);
  if (response?.ok) return response;

  if (!response?.headers.get('Content-Type')?.includes('problem+json')) throw unreachable();
  const problem = (await response.json()) as ProblemDetails;
  if (problem.code === 'FACTOR_REQUIRED') void queryClient.invalidateQueries({ queryKey: NODE_KEY });
  if (problem.code === 'SIGN_IN_REQUIRED' || problem.code === 'CSRF_TOKEN') {
    void queryClient.invalidateQueries({ queryKey: NODE_KEY });
    throw new ApiError({
      ...problem,
      detail: 'Ihre Anmeldung war abgelaufen. Bitte wiederholen Sie den Schritt.',
    });
  }
  throw new ApiError(problem);
}

export async function call<T = unknown>(method: string, path: string, body?: unknown): Promise<T> {
  const response = await (body === undefined
    ? send(method, path)
    : send(method, path, JSON.stringify(body), { 'Content-Type': 'application/json' }));
  return (response.status === 204 ? undefined : await response.json()) as T;
}

/**
 * `live` asks again every few seconds; `smooth` shows the last answer until the one for a new path is there;
 * a new `stamp` says that what was fetched before no longer holds; `constant` is fetched once; `brief` is soon forgotten.
 */
export function useGet<T>(
  path: string,
  options: {
    live?: boolean | ((data: T | undefined) => boolean);
    smooth?: boolean;
    enabled?: boolean;
    stamp?: string;
    constant?: boolean;
    brief?: boolean;
  } = {},
): UseQueryResult<T> {
  const { live = false, smooth = false, enabled, stamp, constant, brief } = options;
  return useQuery<T>({
    queryKey: stamp === undefined ? [path] : [path, stamp],
    queryFn: () => call<T>('GET', path),
    enabled,
    staleTime: constant ? 'static' : 0,
    gcTime: brief ? BRIEF_MS : undefined,
    refetchInterval: ({ state }) =>
      (typeof live === 'function' ? live(state.data) : live) ? LIVE_EVERY_MS : false,
    placeholderData: smooth ? keepPreviousData : undefined,
  });
}

/** A change. Whatever its outcome, everything on the page is fetched anew before `done` runs. */
export function useAction<Result, Input = void>(
  act: (input: Input) => Promise<Result>,
  done?: (result: Result) => void,
): UseMutationResult<Result, Error, Input> {
  return useMutation({
    mutationFn: (input: Input) => act(input).finally(() => queryClient.invalidateQueries()),
    onSuccess: done,
  });
}
