"""Derivatives in a 3D mesh, on the section of a developed flow and on a meridian, so that one weak form serves all."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import ufl

type Expr = Any
"""A UFL expression."""


class Calculus(Protocol):
    @property
    def volume(self) -> Expr:
        """Volume for each unit of the mesh's own measure."""

    @property
    def weight(self) -> Expr:
        """The same in a mean around a node. It must leave every node a share."""

    def in_space(self, normal: Expr) -> Expr:
        """The three components of a vector that lies in the mesh."""

    def grad(self, field: Expr) -> Expr:
        """The gradient in space of a scalar or a three-component vector."""

    def through_mesh(self, velocity: Expr) -> Expr:
        """The velocity at which fluid crosses the mesh's cells."""

    def change(self, velocity: Expr, tensor: Expr) -> Expr:
        """(u . grad) T, for a tensor of second rank."""


class Cartesian:
    volume = weight = 1

    def in_space(self, normal: Expr) -> Expr:
        return normal

    def grad(self, field: Expr) -> Expr:
        return ufl.grad(field)

    def through_mesh(self, velocity: Expr) -> Expr:
        return velocity

    def change(self, velocity: Expr, tensor: Expr) -> Expr:
        return ufl.dot(ufl.grad(tensor), velocity)


@dataclass(frozen=True)
class Helical:
    """Fields that a screw motion along the pipe leaves unchanged; z is along the centreline.

    The motion has velocity m = e_z + rotation x (x, y, 0). So m . grad f = 0 for a scalar, and
    m . grad u = rotation x u for a vector, which gives the derivatives along z from those in the section.
    """

    position: Expr
    rotation: Expr

    @cached_property
    def _motion(self) -> Expr:
        x, y = self.position
        return ufl.as_vector([0, 0, 1]) + ufl.cross(self.rotation, ufl.as_vector([x, y, 0]))

    @property
    def volume(self) -> Expr:
        return self._motion[2]

    @property
    def weight(self) -> Expr:
        return self.volume

    def in_space(self, normal: Expr) -> Expr:
        return ufl.as_vector([normal[0], normal[1], 0])

    def grad(self, field: Expr) -> Expr:
        def row(f: Expr, turning: Expr) -> list[Expr]:
            m = self._motion
            return [f.dx(0), f.dx(1), (turning - m[0] * f.dx(0) - m[1] * f.dx(1)) / m[2]]

        if not field.ufl_shape:
            return ufl.as_vector(row(field, 0))
        turning = ufl.cross(self.rotation, field)
        return ufl.as_matrix([row(field[i], turning[i]) for i in range(3)])

    def through_mesh(self, velocity: Expr) -> Expr:
        m = self._motion
        return ufl.as_vector([velocity[i] - velocity[2] * m[i] / m[2] for i in range(2)])

    def change(self, velocity: Expr, tensor: Expr) -> Expr:
        x, y, z = self.rotation
        turn = ufl.as_matrix([[0, -z, y], [z, 0, -x], [-y, x, 0]])
        across = ufl.dot(ufl.grad(tensor), self.through_mesh(velocity))
        return across + velocity[2] / self._motion[2] * (turn * tensor - tensor * turn)


@dataclass(frozen=True)
class Axisymmetric:
    """Fields that a turn about the z axis leaves unchanged, on the half plane y = 0. The mesh's axes are x and z.

    There df/dy = 0 for a scalar, and du/dy = e_z x u / x for a vector.
    """

    radius: Expr
    weight = 1  # by volume, a quadratic element's node on the axis would have no share

    @property
    def volume(self) -> Expr:
        return self.radius

    def in_space(self, normal: Expr) -> Expr:
        return ufl.as_vector([normal[0], 0, normal[1]])

    def grad(self, field: Expr) -> Expr:
        if not field.ufl_shape:
            return self.in_space(ufl.grad(field))
        turning = (-field[1] / self.radius, field[0] / self.radius, 0)
        return ufl.as_matrix([[field[i].dx(0), turning[i], field[i].dx(1)] for i in range(3)])

    def through_mesh(self, velocity: Expr) -> Expr:
        return ufl.as_vector([velocity[0], velocity[2]])

    def change(self, velocity: Expr, tensor: Expr) -> Expr:
        turn = ufl.as_matrix([[0, -1, 0], [1, 0, 0], [0, 0, 0]])
        across = ufl.dot(ufl.grad(tensor), self.through_mesh(velocity))
        return across + velocity[1] / self.radius * (turn * tensor - tensor * turn)
