// Where MFEM's elements and face points are in its vectors and in the library.
#pragma once

#include <ecav/mfem/rules.h>

namespace ecav::internal::for_mfem {

struct Numbering {
    struct Point {
        int32_t number;
        mfem::IntegrationPoint in_element;
    };

    /// A face whose first element this is, with its points in the order of its rule.
    struct Face {
        int second;
        std::vector<Point> points;
    };

    struct Element {
        int32_t offset;
        std::vector<Face> faces;

        /// Of each basis function, by the mass rule.
        std::vector<double> integrals;
    };

    int dimension = 0, variables = 0;
    int32_t function_stride = 0, variable_stride = 0, face_points = 0;
    std::vector<Element> elements;

    std::size_t place(int element, int variable, int function) const {
        return elements[element].offset + variable * variable_stride + function * function_stride;
    }

    /// The library's number for the point that an integrator has reached. It goes by the elements, because ElementNo
    /// is not the face's number on the boundary, nor on the coarse side of a hanging face between two processes.
    int32_t locate(mfem::FaceElementTransformations &map) const {
        const std::size_t index = map.GetIntPoint().index;
        if (std::size_t(map.Elem1No) < elements.size())
            for (const Face &face : elements[map.Elem1No].faces)
                if (face.second == map.Elem2No && index < face.points.size() &&
                    coincide(face.points[index].in_element, map.GetElement1IntPoint(), dimension))
                    return face.points[index].number;
        throw Error("The flux is evaluated at a point that the plugin does not have, on element " +
                    std::to_string(map.Elem1No) + ". Give the plugin the integrator's order_offset or face_rule.");
    }
};

} // namespace ecav::internal::for_mfem
