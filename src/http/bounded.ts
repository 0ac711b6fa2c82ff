import { promisify } from 'node:util';
import express, { type Request, type Response } from 'express';

export type Reader = (request: Request, response: Response) => Promise<void>;

/**
 * Express's readers report a body that is too large only once all of it has come. This refuses a declared size before
 * a byte is read, and any other as soon as it is reached.
 */
export function bounded(read: Reader, limit: number, tooLarge: () => Error): Reader {
  return (request, response) =>
    new Promise((resolve, reject) => {
      if (Number(request.get('Content-Length')) > limit) throw tooLarge();
      read(request, response).then(resolve, reject);
      let size = 0;
      request.on('data', function count({ length }: Buffer) {
        if ((size += length) <= limit) return;
        request.off('data', count);
        reject(tooLarge());
      });
    });
}

/** Reads the body into `request.body` as bytes, whatever type it declares. */
export const rawReader = (limit: number, tooLarge: () => Error): Reader =>
  bounded(promisify<Request, Response>(express.raw({ type: () => true, limit })), limit, tooLarge);
